<?xml version="1.0"?>
<package format="3">
  <name>emg_driver</name>
  <version>0.2.0</version>
  <description>Signal sources, the Cyberlink-style front end and signal quality</description>
  <maintainer email="maintainers@emgchair.invalid">emgchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>emg_common</exec_depend>
  <exec_depend>emg_interfaces</exec_depend>
  <exec_depend>python3-charset-normalizer</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-soundfile</exec_depend>
  <exec_depend>std_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
