"""What the rider's commands mean. It ends in a requested velocity."""
