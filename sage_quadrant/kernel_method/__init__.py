"""The kernel method: walks that reduce to a half-plane, and the positive part."""
