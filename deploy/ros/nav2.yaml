# Merge into your nav2_params.yaml, so that Nav2 sends TwistStamped to twist_mux and not to the base.
# The docking server takes no topic as a parameter. nav2.launch.xml remaps it.
controller_server:
  ros__parameters:
    enable_stamped_cmd_vel: true
behavior_server:
  ros__parameters:
    enable_stamped_cmd_vel: true
docking_server:
  ros__parameters:
    enable_stamped_cmd_vel: true
velocity_smoother:
  ros__parameters:
    enable_stamped_cmd_vel: true
    velocity_timeout: 0.2
    max_velocity: [0.6, 0.0, 0.5]
    min_velocity: [-0.2, 0.0, -0.5]
collision_monitor:
  ros__parameters:
    enable_stamped_cmd_vel: true
    cmd_vel_in_topic: cmd_vel_smoothed
    cmd_vel_out_topic: cmd_vel_navigation
