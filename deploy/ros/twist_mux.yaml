# emgchair drive --base ros --topic /cmd_vel_rider
#
# The rider outranks Nav2, so nothing can override a stop. The emergency stop must not be a lock
# above the rider: a locked twist_mux sends nothing, so the rider's zero would never arrive.
twist_mux:
  ros__parameters:
    use_stamped: true
    topics:
      rider:
        topic: cmd_vel_rider
        timeout: 0.5
        priority: 100
      navigation:
        topic: cmd_vel_navigation
        timeout: 0.2
        priority: 10
      docking:
        topic: cmd_vel_docking
        timeout: 0.2
        priority: 20
    locks:
      # Silence locks it, so an old goal cannot take the chair over when emgchair ends.
      navigation_lock:
        topic: navigation_lock
        timeout: 0.3
        priority: 50
      estop:
        topic: estop
        timeout: 0.0
        priority: 50
