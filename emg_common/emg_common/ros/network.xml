<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS's transport. network.py sets the variables, to 127.0.0.1 where there is no peer. -->
<profiles xmlns="http://www.eprosima.com">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>ours</transport_id>
      <type>UDPv4</type>
      <!-- Without multicast, each ROS process of a computer is looked for at its own port. -->
      <maxInitialPeersRange>64</maxInitialPeersRange>
      <interfaceWhiteList>
        <address>127.0.0.1</address>
        <address>${EMGCHAIR_FACING_1}</address>
        <address>${EMGCHAIR_FACING_2}</address>
        <address>${EMGCHAIR_FACING_3}</address>
      </interfaceWhiteList>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="emgchair" is_default_profile="true">
    <rtps>
      <useBuiltinTransports>false</useBuiltinTransports>
      <userTransports><transport_id>ours</transport_id></userTransports>
      <builtin>
        <!-- Giving this list turns multicast off. -->
        <metatrafficUnicastLocatorList><locator/></metatrafficUnicastLocatorList>
        <initialPeersList>
          <locator><udpv4><address>127.0.0.1</address></udpv4></locator>
          <locator><udpv4><address>${EMGCHAIR_PEER_1}</address></udpv4></locator>
          <locator><udpv4><address>${EMGCHAIR_PEER_2}</address></udpv4></locator>
          <locator><udpv4><address>${EMGCHAIR_PEER_3}</address></udpv4></locator>
        </initialPeersList>
      </builtin>
    </rtps>
  </participant>
  <data_writer profile_name="emgchair" is_default_profile="true">
    <!-- A lost packet holds up all that follow until the next heartbeat, by default for 3 s. -->
    <times><heartbeatPeriod><sec>0</sec><nanosec>100000000</nanosec></heartbeatPeriod></times>
  </data_writer>
</profiles>
