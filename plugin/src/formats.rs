//! How the plugin presents itself in each format. Saved projects depend on the ids.

use chord_convolver_dsp::Parameter;
use nice_plug::prelude::*;

use crate::ChordConvolver;

impl ClapPlugin for ChordConvolver<true> {
    const CLAP_ID: &'static str = "chord-convolver.chord-convolver";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Draws a chord out of any sound");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Filter,
        ClapFeature::Stereo,
        ClapFeature::Mono,
        ClapFeature::Surround,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        use Parameter::*;
        let (low_keys, high_keys) = Parameter::keys().split_at(6);
        let pages: [(&str, &[Parameter]); 5] = [
            ("Sound", &[Grain, Wet, Dry, Low, High, Tuning, Compensation, Output]),
            ("Changes", &[Source, Step, Transpose, Fade, Hold, Level, Limiter]),
            ("Keys C to F", low_keys),
            ("Keys F# to B", high_keys),
            ("Blend", &[KeepTone, KeepRhythm, Width, Mix]),
        ];
        context.add_section("Chord Convolver", |section| {
            for (name, parameters) in pages {
                section.add_page(name, |page| {
                    parameters
                        .iter()
                        .for_each(|&parameter| self.params.add_to_page(parameter, page))
                });
            }
        });
    }
}

impl Vst3Plugin for ChordConvolver<false> {
    const VST3_CLASS_ID: [u8; 16] = *b"ChordConvolverFx";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Filter];
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vst3_class_id_is_permanent() {
        assert_eq!(
            u128::from_be_bytes(ChordConvolver::<false>::VST3_CLASS_ID),
            0x4368_6f72_6443_6f6e_766f_6c76_6572_4678
        );
    }
}
