# For sim, gazebo and replay. Give your own changes as params_file:=FILE.
/**/supervisor:
  ros__parameters:
    use_scan: true
    watch_base: true
    scan_pose: [0.0, 0.0, 0.0]
    level_floor: true
/**/pilot:
  ros__parameters:
    laps: true
