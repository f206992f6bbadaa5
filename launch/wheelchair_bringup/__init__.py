"""What the launch files share. Each makes a plain `Plan`, which `describe` hands to launch."""
