<?xml version="1.0"?>
<!-- A 100 kg powered wheelchair with its rider. base_link is on the floor, under the middle of
     the drive axle. Units are metres, kilograms and radians. -->
<robot name="wheelchair" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="rider_kg" default="75"/>
  <!-- The laser and the sonars need a Gazebo that can render. -->
  <xacro:arg name="sensors" default="true"/>
  <!-- False fixes every joint, so that RViz needs no joint states. -->
  <xacro:arg name="rolling" default="true"/>

  <xacro:property name="rider_kg" value="$(arg rider_kg)"/>
  <xacro:property name="rolling" value="$(arg rolling)"/>
  <xacro:property name="axle_joint" value="${'continuous' if rolling else 'fixed'}"/>
  <xacro:property name="wheel_radius" value="0.175"/>
  <xacro:property name="wheel_width" value="0.07"/>
  <xacro:property name="track" value="0.57"/>
  <xacro:property name="caster_radius" value="0.075"/>
  <!-- Only the link "looks" crosses this height, and the laser is blind to that. -->
  <xacro:property name="sensor_height" value="0.4"/>

  <material name="frame"><color rgba="0.1 0.3 0.6 1"/></material>
  <material name="rubber"><color rgba="0.12 0.12 0.12 1"/></material>
  <material name="steel"><color rgba="0.75 0.77 0.8 1"/></material>
  <material name="jumper"><color rgba="0.9 0.5 0.12 1"/></material>
  <material name="trousers"><color rgba="0.25 0.33 0.5 1"/></material>
  <material name="skin"><color rgba="0.85 0.64 0.5 1"/></material>
  <material name="hair"><color rgba="0.25 0.16 0.1 1"/></material>
  <material name="band"><color rgba="0.1 0.75 0.85 1"/></material>

  <xacro:macro name="inertia" params="kg xx yy zz">
    <inertial>
      <mass value="${kg}"/>
      <inertia ixx="${kg * xx}" iyy="${kg * yy}" izz="${kg * zz}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="slab" params="at size colour">
    <visual>
      <origin xyz="${at}"/><geometry><box size="${size}"/></geometry><material name="${colour}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="ball" params="at radius colour">
    <visual>
      <origin xyz="${at}"/><geometry><sphere radius="${radius}"/></geometry><material name="${colour}"/>
    </visual>
  </xacro:macro>

  <!-- A cylinder from one point to another at the same y. -->
  <xacro:macro name="rod" params="x0 z0 x1 z1 y radius colour">
    <visual>
      <origin xyz="${(x0 + x1) / 2} ${y} ${(z0 + z1) / 2}" rpy="0 ${atan2(x1 - x0, z1 - z0)} 0"/>
      <geometry><cylinder radius="${radius}" length="${hypot(x1 - x0, z1 - z0)}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <!-- What the chair and the rider have two of. The side is 1 on the left and -1 on the right. -->
  <xacro:macro name="half" params="side">
    <xacro:slab at="0.08 ${0.285 * side} 0.7" size="0.44 0.07 0.04" colour="rubber"/>
    <xacro:rod x0="0" z0="0.5" x1="0" z1="0.7" y="${0.285 * side}" radius="0.015" colour="steel"/>
    <xacro:rod x0="0.3" z0="0.46" x1="0.38" z1="0.13" y="${0.13 * side}" radius="0.013" colour="steel"/>
    <xacro:slab at="0.37 ${0.2 * side} 0.2" size="0.16 0.05 0.04" colour="frame"/>
    <xacro:rod x0="-0.2" z0="1.02" x1="-0.36" z1="1" y="${0.19 * side}" radius="0.016" colour="rubber"/>
    <xacro:ball at="-0.05 ${0.19 * side} 1" radius="0.07" colour="jumper"/>
    <xacro:rod x0="-0.05" z0="1" x1="-0.02" z1="0.77" y="${0.23 * side}" radius="0.048" colour="jumper"/>
    <xacro:rod x0="-0.05" z0="0.765" x1="0.21" z1="0.76" y="${0.26 * side}" radius="0.043" colour="jumper"/>
    <xacro:ball at="0.25 ${0.265 * side} 0.755" radius="0.042" colour="skin"/>
    <xacro:rod x0="-0.1" z0="0.59" x1="0.37" z1="0.59" y="${0.095 * side}" radius="0.078" colour="trousers"/>
    <xacro:ball at="0.37 ${0.095 * side} 0.59" radius="0.078" colour="trousers"/>
    <xacro:rod x0="0.38" z0="0.58" x1="0.41" z1="0.19" y="${0.085 * side}" radius="0.055" colour="trousers"/>
    <xacro:slab at="0.445 ${0.08 * side} 0.17" size="0.2 0.09 0.07" colour="hair"/>
    <xacro:ball at="0.062 ${0.038 * side} 1.215" radius="0.011" colour="rubber"/>
  </xacro:macro>

  <xacro:macro name="attach" params="name at yaw:=0">
    <joint name="${name}_joint" type="fixed">
      <parent link="base_link"/>
      <child link="${name}"/>
      <origin xyz="${at}" rpy="0 0 ${yaw}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="block" params="name kg x y z at colour">
    <link name="${name}">
      <xacro:inertia kg="${kg}" xx="${(y*y + z*z) / 12}" yy="${(x*x + z*z) / 12}" zz="${(x*x + y*y) / 12}"/>
      <xacro:if value="${colour != 'unseen'}">
        <visual><geometry><box size="${x} ${y} ${z}"/></geometry><material name="${colour}"/></visual>
      </xacro:if>
      <collision><geometry><box size="${x} ${y} ${z}"/></geometry></collision>
    </link>
    <xacro:attach name="${name}" at="${at}"/>
  </xacro:macro>

  <!-- The contact is that of a thin disc, as a tyre's crown is round. -->
  <xacro:macro name="wheel" params="name parent at kg radius width">
    <link name="${name}">
      <xacro:property name="across" value="${(3 * radius**2 + width**2) / 12}"/>
      <xacro:inertia kg="${kg}" xx="${across}" yy="${radius**2 / 2}" zz="${across}"/>
      <visual>
        <origin rpy="${pi / 2} 0 0"/>
        <geometry><cylinder radius="${radius}" length="${width}"/></geometry>
        <material name="rubber"/>
      </visual>
      <visual>
        <origin rpy="${pi / 2} 0 0"/>
        <geometry><cylinder radius="${0.6 * radius}" length="${width + 0.006}"/></geometry>
        <material name="steel"/>
      </visual>
      <collision>
        <origin rpy="${pi / 2} 0 0"/>
        <geometry><cylinder radius="${radius}" length="0.01"/></geometry>
      </collision>
    </link>
    <joint name="${name}_joint" type="${axle_joint}">
      <parent link="${parent}"/>
      <child link="${name}"/>
      <origin xyz="${at}"/>
      <axis xyz="0 1 0"/>
    </joint>
    <gazebo reference="${name}"><mu1>1.0</mu1><mu2>1.0</mu2></gazebo>
  </xacro:macro>

  <xacro:macro name="caster" params="name x y lift:=0">
    <link name="${name}_fork">
      <xacro:inertia kg="0.5" xx="0.004" yy="0.004" zz="0.004"/>
      <xacro:slab at="-0.02 0 -0.02" size="0.05 0.06 0.11" colour="steel"/>
    </link>
    <joint name="${name}_swivel" type="${axle_joint}">
      <parent link="base_link"/>
      <child link="${name}_fork"/>
      <origin xyz="${x} ${y} ${2 * caster_radius + lift}"/>
      <axis xyz="0 0 1"/>
      <dynamics damping="0.05"/>
    </joint>
    <xacro:wheel name="${name}" parent="${name}_fork" at="-0.04 0 ${-caster_radius}"
                 kg="1" radius="${caster_radius}" width="0.04"/>
  </xacro:macro>

  <xacro:macro name="ranger" params="name topic x y yaw rays first last farthest">
    <link name="${name}"/>
    <xacro:attach name="${name}" at="${x} ${y} ${sensor_height}" yaw="${yaw}"/>
    <xacro:if value="$(arg sensors)">
      <gazebo reference="${name}">
        <sensor name="${name}" type="gpu_lidar">
          <topic>${topic}</topic>
          <gz_frame_id>${name}</gz_frame_id>
          <always_on>true</always_on>
          <update_rate>25</update_rate>
          <lidar>
            <scan>
              <horizontal>
                <samples>${rays}</samples>
                <resolution>1</resolution>
                <min_angle>${first}</min_angle>
                <max_angle>${last}</max_angle>
              </horizontal>
            </scan>
            <range><min>0.02</min><max>${farthest}</max><resolution>0.01</resolution></range>
            <visibility_mask>2</visibility_mask>
          </lidar>
        </sensor>
      </gazebo>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="sonar" params="name x y yaw">
    <xacro:ranger name="sonar_${name}" topic="/sonar/${name}" x="${x}" y="${y}" yaw="${yaw}"
                  rays="15" first="${radians(-15)}" last="${radians(15)}" farthest="3"/>
  </xacro:macro>

  <link name="base_link"/>
  <xacro:block name="chassis" kg="64" x="0.56" y="0.46" z="0.24" at="0.06 0 0.22" colour="frame"/>
  <xacro:block name="tail" kg="2" x="0.23" y="0.46" z="0.04" at="-0.335 0 0.19" colour="frame"/>
  <xacro:block name="footplate" kg="2" x="0.21" y="0.28" z="0.03" at="0.445 0 0.12" colour="frame"/>
  <xacro:block name="seat" kg="11" x="0.48" y="0.64" z="0.08" at="0.08 0 0.48" colour="rubber"/>
  <xacro:block name="backrest" kg="5" x="0.06" y="0.46" z="0.56" at="-0.19 0 0.8" colour="rubber"/>
  <xacro:block name="trunk" kg="${0.60 * rider_kg}" x="0.24" y="0.42" z="0.58" at="-0.04 0 0.81" colour="unseen"/>
  <xacro:block name="head" kg="${0.08 * rider_kg}" x="0.19" y="0.16" z="0.22" at="-0.03 0 1.22" colour="unseen"/>
  <xacro:block name="thighs" kg="${0.20 * rider_kg}" x="0.36" y="0.36" z="0.14" at="0.26 0 0.59" colour="unseen"/>
  <xacro:block name="shins" kg="${0.12 * rider_kg}" x="0.12" y="0.26" z="0.38" at="0.42 0 0.33" colour="unseen"/>

  <link name="looks">
    <xacro:slab at="0.06 0 0.39" size="0.14 0.14 0.12" colour="steel"/>
    <xacro:slab at="-0.17 0 1.2" size="0.05 0.2 0.13" colour="rubber"/>
    <xacro:rod x0="-0.19" z0="1.05" x1="-0.18" z1="1.18" y="0" radius="0.015" colour="steel"/>
    <xacro:slab at="-0.05 0 0.8" size="0.22 0.36 0.52" colour="jumper"/>
    <xacro:rod x0="-0.045" z0="1.05" x1="-0.035" z1="1.14" y="0" radius="0.045" colour="skin"/>
    <xacro:ball at="-0.03 0 1.21" radius="0.1" colour="skin"/>
    <xacro:ball at="-0.045 0 1.235" radius="0.1" colour="hair"/>
    <xacro:rod x0="-0.036" z0="1.24" x1="-0.038" z1="1.268" y="0" radius="0.108" colour="band"/>
    <xacro:half side="1"/>
    <xacro:half side="-1"/>
  </link>
  <xacro:attach name="looks" at="0 0 0"/>
  <gazebo reference="looks"><visual><visibility_flags>1</visibility_flags></visual></gazebo>

  <xacro:wheel name="left_wheel" parent="base_link" at="0 ${track / 2} ${wheel_radius}"
               kg="5" radius="${wheel_radius}" width="${wheel_width}"/>
  <xacro:wheel name="right_wheel" parent="base_link" at="0 ${-track / 2} ${wheel_radius}"
               kg="5" radius="${wheel_radius}" width="${wheel_width}"/>
  <xacro:caster name="front_left_caster" x="0.42" y="0.2"/>
  <xacro:caster name="front_right_caster" x="0.42" y="-0.2"/>
  <!-- Just clear of the floor, so that the drive wheels always bear weight. -->
  <xacro:caster name="rear_left_caster" x="-0.33" y="0.2" lift="0.004"/>
  <xacro:caster name="rear_right_caster" x="-0.33" y="-0.2" lift="0.004"/>

  <xacro:ranger name="laser" topic="/scan" x="0" y="0" yaw="0"
                rays="360" first="${-pi}" last="${radians(179)}" farthest="12"/>
  <xacro:sonar name="front_left" x="0.55" y="0.25" yaw="0.3"/>
  <xacro:sonar name="front" x="0.55" y="0" yaw="0"/>
  <xacro:sonar name="front_right" x="0.55" y="-0.25" yaw="-0.3"/>
  <xacro:sonar name="left" x="0.05" y="0.32" yaw="${pi / 2}"/>
  <xacro:sonar name="right" x="0.05" y="-0.32" yaw="${-pi / 2}"/>
  <xacro:sonar name="rear" x="-0.45" y="0" yaw="${pi}"/>

  <gazebo>
    <plugin filename="gz-sim-diff-drive-system" name="gz::sim::systems::DiffDrive">
      <topic>/cmd_vel</topic>
      <left_joint>left_wheel_joint</left_joint>
      <right_joint>right_wheel_joint</right_joint>
      <wheel_separation>${track}</wheel_separation>
      <wheel_radius>${wheel_radius}</wheel_radius>
      <min_linear_velocity>-1.7</min_linear_velocity>
      <max_linear_velocity>1.7</max_linear_velocity>
      <min_angular_velocity>-2</min_angular_velocity>
      <max_angular_velocity>2</max_angular_velocity>
      <min_linear_acceleration>-1.5</min_linear_acceleration>
      <max_linear_acceleration>1.5</max_linear_acceleration>
      <min_angular_acceleration>-3</min_angular_acceleration>
      <max_angular_acceleration>3</max_angular_acceleration>
      <odom_publish_frequency>1</odom_publish_frequency>
    </plugin>
    <!-- DiffDrive keeps its last velocity for ever, so these three make it a time-out that needs no
         bridge. Each command sets an idle track going, which has one. When that stops, so do we. -->
    <plugin filename="gz-sim-triggered-publisher-system" name="gz::sim::systems::TriggeredPublisher">
      <input type="gz.msgs.Twist" topic="/cmd_vel"/>
      <output type="gz.msgs.Double" topic="/timeout/feed">data: 1</output>
    </plugin>
    <plugin filename="gz-sim-track-controller-system" name="gz::sim::systems::TrackController">
      <link>rear_left_caster_fork</link>
      <velocity_topic>/timeout/feed</velocity_topic>
      <max_command_age>0.25</max_command_age>
      <odometry_topic>/timeout/state</odometry_topic>
      <odometry_publish_frequency>50</odometry_publish_frequency>
    </plugin>
    <plugin filename="gz-sim-triggered-publisher-system" name="gz::sim::systems::TriggeredPublisher">
      <input type="gz.msgs.Odometry" topic="/timeout/state">
        <match field="twist">{linear {x: 0}}</match>
      </input>
      <output type="gz.msgs.Twist" topic="/cmd_vel">linear {x: 0}</output>
    </plugin>
    <!-- Says that there was a contact, in a type that any bridge has. -->
    <plugin filename="gz-sim-triggered-publisher-system" name="gz::sim::systems::TriggeredPublisher">
      <input type="gz.msgs.Contacts" topic="/contacts"/>
      <output type="gz.msgs.Empty" topic="/contact"/>
    </plugin>
    <!-- The true pose in the course's frame, as the built-in simulator gives. -->
    <plugin filename="gz-sim-odometry-publisher-system" name="gz::sim::systems::OdometryPublisher">
      <odom_topic>/odom</odom_topic>
      <tf_topic>/tf</tf_topic>
      <odom_frame>odom</odom_frame>
      <robot_base_frame>base_link</robot_base_frame>
      <odom_publish_frequency>25</odom_publish_frequency>
    </plugin>
  </gazebo>
</robot>
