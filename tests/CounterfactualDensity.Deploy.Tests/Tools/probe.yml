# The least that Compose must read for the tests to take it as working.
services:
  probe:
    image: $IMAGE
