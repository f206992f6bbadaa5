<?xml version="1.0"?>
<package format="3">
  <name>emgchair</name>
  <version>0.2.0</version>
  <description>The command line, evaluation and the web page</description>
  <maintainer email="maintainers@emgchair.invalid">emgchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>emg_access</exec_depend>
  <exec_depend>emg_classifier</exec_depend>
  <exec_depend>emg_common</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_features</exec_depend>
  <exec_depend>emg_interfaces</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-soundfile</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosbag2_interfaces</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>wheelchair_base</exec_depend>
  <exec_depend>wheelchair_hmi</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
