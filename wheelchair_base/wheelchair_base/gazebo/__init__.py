"""The chair in Gazebo: its model, its world, and what runs beside the server."""
