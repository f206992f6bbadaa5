"""Recording a drive as a rosbag2, and playing one back."""
