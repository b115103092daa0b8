"""What a workspace holds. Files and plans are large, so they are stored beside it and named here by their digests."""
