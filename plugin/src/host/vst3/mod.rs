//! VST3's entry points and factory. Every call bears null pointers, and trusts the others.
#![allow(non_snake_case, reason = "the names are the standard's")]

mod answers;
mod block;
mod component;
mod controller;
mod host;
mod midi_mapping;
#[cfg(target_os = "linux")]
mod run_loop;
mod view;

use std::ffi::c_void;

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use self::answers::outcome;
use self::component::Component;
use super::framework::ChordConvolver;
use super::pointers::answer;

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<ChordConvolver>()));
    factory.to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

/// Each system has its own names for loading and unloading.
macro_rules! module {
    ($abi:literal, $enter:ident($($handle:ty)?), $exit:ident) => {
        #[unsafe(no_mangle)]
        extern $abi fn $enter($(_: $handle)?) -> bool {
            setup_logger::<ChordConvolver>();
            true
        }

        #[unsafe(no_mangle)]
        extern $abi fn $exit() -> bool {
            true
        }
    };
}

#[cfg(all(unix, not(target_os = "macos")))]
module!("C", ModuleEntry(*mut c_void), ModuleExit);
#[cfg(target_os = "macos")]
module!("C", bundleEntry(*mut c_void), bundleExit);
#[cfg(windows)]
module!("system", InitDll(), ExitDll);

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// # Safety
/// `place` is null, or room for a `T`.
unsafe fn describe_class<T>(index: int32, place: *mut T, info: T) -> tresult {
    // SAFETY: the caller vouches for it.
    if index == 0 { outcome(unsafe { answer(place, info) }) } else { kInvalidArgument }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives room for the answer.
        outcome(unsafe { answer(info, self.0.create_factory_info()) })
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { describe_class(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host passes two ids of 16 bytes, and room for a pointer.
        unsafe {
            let is_ours = class.cast::<[u8; 16]>().as_ref() == Some(self.0.cid);
            if !is_ours || interface.is_null() || object.is_null() {
                return kInvalidArgument;
            }
            let Ok(component) = std::panic::catch_unwind(|| ComWrapper::new(Component::new()))
            else {
                return kInternalError;
            };
            component.as_com_ref::<FUnknown>().map_or(kNoInterface, |unknown| {
                let unknown = unknown.as_ptr();
                ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object)
            })
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { describe_class(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { describe_class(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
