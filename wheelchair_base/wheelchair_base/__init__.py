"""What moves: the built-in simulator, WHILL and Gazebo."""
