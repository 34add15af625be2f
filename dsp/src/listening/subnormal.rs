//! Subnormal numbers would make arithmetic slow.

/// Sets a decaying value to 0 long before it is subnormal.
pub(super) fn flushed(value: f32) -> f32 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}
