"""The records that the kernels read and write. docs/model.md explains their words. Times are in steps."""
