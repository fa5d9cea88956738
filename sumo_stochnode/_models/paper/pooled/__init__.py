"""What the paper's models share. They keep one queue for each link, with its lanes pooled."""
