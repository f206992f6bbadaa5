"""What every node of the suite shares: its process, its links and its parameters."""
