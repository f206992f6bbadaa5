# For a real chair. Copy it, measure your chair, and give the copy as params_file:=FILE.
# `ros2 param describe /supervisor NAME` explains each setting.
/**/supervisor:
  ros__parameters:
    max_speed_mps: 0.6
    # From the middle of the drive axle, with the rider's feet and anything hung on the back.
    # front_m: 0.55    # 0.8 on a WHILL
    rear_m: 0.45
    width_m: 0.64
    # Set these if the base publishes odom and a laser publishes scan: silence then stops the chair.
    watch_base: false
    use_scan: false
    # Steering help needs this. Set it only if no stairs, step or kerb lie where the chair can go.
    level_floor: false
    # Where the laser sits. Steering help stays off until this, or else tf, says so.
    # scan_pose: [0.45, 0.0, 0.0]
    # scan_upside_down: false
    # Give each stop button a topic, and have it publish ten times a second: silence then stops too.
    # With estop_heartbeat_s, the chair never does without one.
    # estop_topics: [estop/rider, estop/attendant]
    # estop_heartbeat_s: 0.3
    # sonar_topics: [sonar/front, sonar/rear]
    # sonar_poses: [0.55, 0.0, 0.0, -0.45, 0.0, 3.14]
