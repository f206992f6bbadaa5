"""Bags of ROS 2, read without ROS."""
