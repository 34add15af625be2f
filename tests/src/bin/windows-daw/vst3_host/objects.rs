//! The objects that a VST3 host lends to a plugin.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::ptr::null_mut;
use std::slice;

use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

/// Gives the plugin a result through a pointer, which is null if it does not want one.
unsafe fn answer<T>(pointer: *mut T, result: std::io::Result<T>) -> tresult {
    let Ok(value) = result else { return kResultFalse };
    if !pointer.is_null() {
        // SAFETY: the caller has the pointer from the plugin, for this purpose.
        unsafe { pointer.write(value) };
    }
    kResultOk
}

pub struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Stream {
    pub fn new(bytes: Vec<u8>) -> (ComWrapper<Self>, ComPtr<IBStream>) {
        let stream = ComWrapper::new(Self(Cursor::new(bytes).into()));
        let pointer = stream.to_com_ptr().expect("it has the interface");
        (stream, pointer)
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.borrow().get_ref().clone()
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, len: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin lends `len` bytes.
        unsafe {
            let buffer = slice::from_raw_parts_mut(buffer.cast(), len as usize);
            answer(count, self.0.borrow_mut().read(buffer).map(|count| count as i32))
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, len: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin lends `len` bytes.
        unsafe {
            let buffer = slice::from_raw_parts(buffer.cast(), len as usize);
            answer(count, self.0.borrow_mut().write(buffer).map(|count| count as i32))
        }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let from = match mode {
            _ if mode == kIBSeekCur as i32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as i32 => SeekFrom::End(offset),
            _ => SeekFrom::Start(offset as u64),
        };
        // SAFETY: the pointer is the plugin's.
        unsafe { answer(position, self.0.borrow_mut().seek(from).map(|at| at as i64)) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the pointer is the plugin's.
        unsafe { answer(position, Ok(self.0.borrow().position() as i64)) }
    }
}

/// One parameter's new value, some frames into a block.
pub struct Change {
    pub id: ParamID,
    pub offset: i32,
    pub value: ParamValue,
}

impl Class for Change {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Change {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, offset: *mut i32, value: *mut ParamValue) -> tresult {
        // SAFETY: the pointers are the plugin's.
        unsafe {
            answer(offset, Ok(self.offset));
            answer(value, Ok(self.value))
        }
    }

    unsafe fn addPoint(&self, _: i32, _: ParamValue, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

/// A block's changes.
pub struct Changes(Vec<ComPtr<IParamValueQueue>>);

impl Changes {
    pub fn of(changes: impl Iterator<Item = Change>) -> ComPtr<IParameterChanges> {
        let queues = changes.filter_map(|change| ComWrapper::new(change).to_com_ptr());
        ComWrapper::new(Self(queues.collect())).to_com_ptr().expect("it has the interface")
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0.get(index as usize).map_or(null_mut(), ComPtr::as_ptr)
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}
