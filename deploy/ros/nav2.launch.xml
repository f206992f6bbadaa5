<launch>
  <!-- Nav2 as usual, except that its docking server would publish straight on cmd_vel. -->
  <arg name="params_file" description="Your nav2_params.yaml, with nav2.yaml merged into it"/>
  <group>
    <set_remap from="docking_server:cmd_vel" to="cmd_vel_docking"/>
    <include file="$(find-pkg-share nav2_bringup)/launch/navigation_launch.py">
      <arg name="params_file" value="$(var params_file)"/>
    </include>
  </group>
</launch>
