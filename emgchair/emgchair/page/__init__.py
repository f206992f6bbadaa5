"""The web page: one more ROS client, on which people fit, calibrate, practise and drive."""
