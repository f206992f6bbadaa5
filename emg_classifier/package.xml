<?xml version="1.0"?>
<package format="3">
  <name>emg_classifier</name>
  <version>0.2.0</version>
  <description>Models, calibration and the profile file</description>
  <maintainer email="maintainers@emgchair.invalid">emgchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_common</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_features</exec_depend>
  <exec_depend>emg_interfaces</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>std_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
