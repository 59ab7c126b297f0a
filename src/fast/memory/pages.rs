//! Pages from the system. Unix charges for one when it is first touched. Windows charges when it is
//! *committed*, touched or not, so there a mapping starts as bare addresses.

pub(super) use system::Pages;
#[cfg(feature = "cli")]
pub(crate) use system::available_memory;

#[cfg(not(any(windows, target_family = "wasm")))]
mod system {
    use crate::fast::word::{WORD_BYTES, Word};

    pub(in crate::fast::memory) struct Pages(memmap2::MmapMut);

    impl Pages {
        pub const NEED_COMMITTING: bool = false;

        pub fn reserve(words: usize) -> Option<Pages> {
            // The system aligns a mapping for huge pages only if it is a whole number of them.
            let bytes = words.checked_mul(WORD_BYTES)?.checked_next_multiple_of(2 << 20)?;
            memmap2::MmapMut::map_anon(bytes).ok().map(Pages)
        }

        pub fn start(&mut self) -> *mut Word {
            self.0.as_mut_ptr().cast()
        }

        pub fn commit(&mut self, _: std::ops::Range<usize>) -> bool {
            true
        }

        pub fn prefer_huge(&self) {
            #[cfg(target_os = "linux")]
            let _ = self.0.advise(memmap2::Advice::HugePage);
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn available_memory() -> Option<u64> {
        None
    }
}

#[cfg(windows)]
mod system {
    use crate::fast::word::{WORD_BYTES, Word};
    use std::ptr::{NonNull, null};
    use windows_sys::Win32::System::Memory::{
        MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc, VirtualFree,
    };

    pub(in crate::fast::memory) struct Pages(NonNull<Word>);

    impl Pages {
        pub const NEED_COMMITTING: bool = true;

        pub fn reserve(words: usize) -> Option<Pages> {
            let bytes = words.checked_mul(WORD_BYTES)?;
            // SAFETY: with no address given, the system takes some that nothing uses.
            NonNull::new(unsafe { VirtualAlloc(null(), bytes, MEM_RESERVE, PAGE_NOACCESS) }.cast()).map(Pages)
        }

        pub fn start(&mut self) -> *mut Word {
            self.0.as_ptr()
        }

        /// Whether the system granted these words, which must be among those reserved.
        pub fn commit(&mut self, words: std::ops::Range<usize>) -> bool {
            let (first, bytes) = (self.start().wrapping_add(words.start), words.len() * WORD_BYTES);
            // SAFETY: committing changes the content of no page, even of one that is committed already.
            !unsafe { VirtualAlloc(first.cast(), bytes, MEM_COMMIT, PAGE_READWRITE) }.is_null()
        }

        pub fn prefer_huge(&self) {}
    }

    impl Drop for Pages {
        fn drop(&mut self) {
            // SAFETY: this is the address that `VirtualAlloc` gave, and its only owner is going.
            unsafe { VirtualFree(self.start().cast(), 0, MEM_RELEASE) };
        }
    }

    /// The bytes that Windows would still commit to this process, up to the machine's own memory.
    #[cfg(feature = "cli")]
    pub(crate) fn available_memory() -> Option<u64> {
        use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
        let mut status =
            MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
        // SAFETY: the structure is writable, and states its own size.
        let is_known = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
        is_known.then(|| status.ullAvailPageFile.min(status.ullTotalPhys))
    }
}

#[cfg(target_family = "wasm")]
mod system {
    use crate::fast::word::Word;

    pub(in crate::fast::memory) struct Pages(Vec<Word>);

    impl Pages {
        pub const NEED_COMMITTING: bool = false;

        pub fn reserve(words: usize) -> Option<Pages> {
            let mut memory = Vec::new();
            memory.try_reserve_exact(words).ok().map(|()| Pages(memory))
        }

        pub fn start(&mut self) -> *mut Word {
            self.0.as_mut_ptr()
        }

        pub fn commit(&mut self, _: std::ops::Range<usize>) -> bool {
            true
        }

        pub fn prefer_huge(&self) {}
    }
}
