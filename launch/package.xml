<?xml version="1.0"?>
<package format="3">
  <name>wheelchair_bringup</name>
  <version>0.2.0</version>
  <description>Launch files and parameters for emgchair</description>
  <maintainer email="maintainers@emgchair.invalid">emgchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>emg_access</exec_depend>
  <exec_depend>emg_classifier</exec_depend>
  <exec_depend>emg_common</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_features</exec_depend>
  <exec_depend>emgchair</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-ruamel.yaml</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>robot_state_publisher</exec_depend>
  <exec_depend>ros2bag</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosbag2_storage_default_plugins</exec_depend>
  <exec_depend>rosbag2_transport</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>wheelchair_base</exec_depend>
  <exec_depend>wheelchair_hmi</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
