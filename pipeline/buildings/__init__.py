"""What each building is: its outline, use, storeys and address."""
