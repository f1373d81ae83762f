"""From text in any spelling to rows of numbers and words. No physics, and no code is run."""
