<?xml version="1.0"?>
<package format="3">
  <name>emg_interfaces</name>
  <version>0.2.0</version>
  <description>The message types of emgchair</description>
  <maintainer email="maintainers@emgchair.invalid">emgchair maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <depend>std_msgs</depend>
  <member_of_group>rosidl_interface_packages</member_of_group>
  <exec_depend>rosidl_default_runtime</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
