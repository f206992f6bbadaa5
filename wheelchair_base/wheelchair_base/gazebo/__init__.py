"""The chair in Gazebo Harmonic: its model, its world, and what runs beside the server."""
