# emgchair drive --base ros --topic /diff_drive_controller/cmd_vel
controller_manager:
  ros__parameters:
    update_rate: 50
    diff_drive_controller:
      type: diff_drive_controller/DiffDriveController

diff_drive_controller:
  ros__parameters:
    # Your chair's own joints and sizes.
    left_wheel_names: [left_wheel_joint]
    right_wheel_names: [right_wheel_joint]
    wheel_separation: 0.56
    wheel_radius: 0.17

    # What stops the chair if emgchair is killed. The default is 0.5 s, and 0 means never.
    cmd_vel_timeout: 0.2
    publish_rate: 50.0
    odom_frame_id: odom
    base_frame_id: base_link

    # emgchair does the ramping. A limit on acceleration here could also lengthen a stop.
    linear.x.max_velocity: 0.6
    linear.x.min_velocity: -0.2
    angular.z.max_velocity: 0.5
    angular.z.min_velocity: -0.5
