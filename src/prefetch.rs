//! Asking the processor to fetch memory that will be read soon.
//!
//! A plain load would do that too, but it holds up all later work until it ends. A prefetch does not.

#![allow(unsafe_code)]

/// Starts to fetch the item at `index`, which may be out of range.
#[inline(always)]
pub(crate) fn item<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE. The instruction is a hint, which never faults and changes no memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the instruction is a hint, which never faults and changes no memory, register or flag.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    _ = address;
}

/// Starts to fetch all `items`.
#[inline(always)]
pub(crate) fn stretch<T>(items: &[T]) {
    const CACHE_LINE: usize = 64;
    for index in (0..items.len()).step_by((CACHE_LINE / size_of::<T>()).max(1)) {
        item(items, index);
    }
}
