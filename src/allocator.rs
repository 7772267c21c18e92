//! The command's memory allocator, which is its only unsafe code. The library does not choose one.
//!
//! mimalloc takes large pages from the system, which makes `verify` about a tenth faster. It also keeps
//! what is freed for a while, and copies a block to grow it. So the blocks of a very large scan or
//! model come from the system's allocator, which does neither.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use libmimalloc_sys::{mi_option_set, mi_option_t};
use mimalloc::MiMalloc;

/// The size from which a block is the system's, in bytes.
const HUGE: usize = 32 << 20;

/// `mi_option_purge_delay` of mimalloc.h, which the bindings do not name.
const PURGE_DELAY: mi_option_t = 15;

/// Call it last. At exit mimalloc would hand back each free stretch of memory with a call of its own,
/// which takes longer than to let the system take it all.
pub fn keep_until_exit() {
    // SAFETY: any value is valid for any option, and no other thread is at work any more.
    unsafe { mi_option_set(PURGE_DELAY, -1) }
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
        unsafe { by_size!(layout.size(), alloc(layout)) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { by_size!(layout.size(), alloc_zeroed(layout)) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { by_size!(layout.size(), dealloc(block, layout)) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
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
