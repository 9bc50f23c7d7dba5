"""The kernels: functions over plain structs that run without the GIL, and the structs' owners."""
