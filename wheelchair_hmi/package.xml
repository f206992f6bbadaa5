<?xml version="1.0"?>
<package format="3">
  <name>wheelchair_hmi</name>
  <version>0.2.0</version>
  <description>The logic table, the drive state and the safety supervisor</description>
  <maintainer email="maintainers@emgchair.invalid">emgchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>emg_classifier</exec_depend>
  <exec_depend>emg_common</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_features</exec_depend>
  <exec_depend>emg_interfaces</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
