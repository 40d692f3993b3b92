"""What users store: certificates, and pickles made of them."""
