//! The command's memory allocator, which is its only unsafe code. The library does not choose one.
//!
//! mimalloc can take large pages from the system, which makes `verify` about a tenth faster. It also
//! keeps what is freed for a while, and copies a block to grow it. So the blocks of a very large scan
//! or model come from the system's allocator, which does neither.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_long;

use libmimalloc_sys::{mi_option_set, mi_option_t};
use mimalloc::MiMalloc;

/// The size from which a block is the system's, in bytes.
const HUGE: usize = 32 << 20;
/// The size of block from which the work is worth large pages, in bytes.
const LARGE: usize = 4 << 20;
/// `mi_option_destroy_on_exit` of mimalloc.h, which the bindings do not name, and the value at which
/// mimalloc does nothing at exit.
const NOTHING_AT_EXIT: (mi_option_t, c_long) = (22, 2);

/// Sets the allocator for a short run. Call it before a thread is started.
pub fn tune() {
    // Small work would use half of each large page, and the system must clear all of it.
    allow_large_pages(false);
    // At exit mimalloc would hand back each free stretch with a call of its own.
    // SAFETY: the option exists, and no other thread reads it yet.
    unsafe { mi_option_set(NOTHING_AT_EXIT.0, NOTHING_AT_EXIT.1) };
}

/// It allocates nothing, and a refusal costs only speed.
#[cfg(target_os = "linux")]
fn allow_large_pages(allowed: bool) {
    _ = rustix::thread::disable_transparent_huge_pages(!allowed);
}

#[cfg(not(target_os = "linux"))]
fn allow_large_pages(_: bool) {}

/// Notes that a block of this size is about to be made.
#[inline]
fn expect(size: usize) {
    if size >= LARGE {
        allow_large_pages(true);
    }
}

/// Gives each block to one of two allocators, by its size alone.
pub struct BySize;

macro_rules! by_size {
    ($size:expr, $method:ident $arguments:tt) => {
        if $size < HUGE {
            MiMalloc.$method $arguments
        } else {
            System.$method $arguments
        }
    };
}

// SAFETY: a caller frees or resizes a block with the layout that it has, so the block goes back to the
// allocator that made it. Each method passes its caller's guarantees on unchanged.
unsafe impl GlobalAlloc for BySize {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        expect(layout.size());
        unsafe { by_size!(layout.size(), alloc(layout)) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        expect(layout.size());
        unsafe { by_size!(layout.size(), alloc_zeroed(layout)) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { by_size!(layout.size(), dealloc(block, layout)) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        expect(size);
        if (layout.size() < HUGE) == (size < HUGE) {
            return unsafe { by_size!(size, realloc(block, layout, size)) };
        }
        // SAFETY: the caller guarantees that `size` makes a valid layout with this alignment. The two
        // blocks are distinct, and each holds the bytes that are copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::HUGE;

    #[test]
    fn a_block_keeps_its_bytes_as_it_passes_between_the_allocators() {
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.resize(HUGE + 1, 7);
        bytes.resize(3 * HUGE, 9);
        assert_eq!(bytes[HUGE..HUGE + 2], [7, 9]);
        bytes.truncate(256);
        bytes.shrink_to_fit();
        assert!(bytes.into_iter().eq(0..=255));
    }
}
