//! How the plugin presents itself in each format. Saved projects depend on the ids.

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
        let params = &self.params;
        context.add_section("Chord Convolver", |section| {
            section.add_page("Sound", |page| {
                for param in [
                    &params.grain,
                    &params.wet,
                    &params.dry,
                    &params.low,
                    &params.high,
                    &params.tuning,
                ] {
                    page.add_param(param);
                }
                page.add_param(&params.compensation);
                page.add_param(&params.output);
            });
            section.add_page("Changes", |page| {
                for param in [&params.source, &params.step, &params.transpose] {
                    page.add_param(param);
                }
                page.add_param(&params.fade);
                page.add_param(&params.hold);
                page.add_param(&params.level);
                page.add_param(&params.limiter);
            });
            for (name, keys) in
                ["Keys C to F", "Keys F# to B"].into_iter().zip(params.keys.chunks(6))
            {
                section.add_page(name, |page| keys.iter().for_each(|key| page.add_param(key)));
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
