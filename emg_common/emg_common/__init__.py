"""What every package uses: ROS plumbing, settings, errors, files, serial ports and tones."""
