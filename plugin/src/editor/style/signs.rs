//! ♯, ♭ and △, which egui's fonts lack. They are drawn here and packed as a tiny TrueType font, so
//! that they work in any text, a field's too.

type Outline = &'static [(i16, i16)];

/// In thousandths of the font's size, up from the baseline. A hole runs anticlockwise.
struct Sign {
    character: char,
    advance: i16,
    outlines: &'static [Outline],
}

/// In the order of their characters.
#[rustfmt::skip]
const SIGNS: [Sign; 3] = [
    Sign { character: '△', advance: 660, outlines: &[
        &[(30, 0), (330, 620), (630, 0)],
        &[(116, 54), (544, 54), (330, 496)],
    ] },
    Sign { character: '♭', advance: 440, outlines: &[
        &[(70, -20), (70, 800), (126, 800), (126, 390), (180, 436), (245, 458), (310, 450),
          (365, 412), (392, 350), (385, 275), (340, 195), (260, 115), (170, 45)],
        &[(126, 85), (205, 155), (270, 230), (300, 300), (295, 352), (262, 384), (210, 382),
          (160, 350), (126, 310)],
    ] },
    Sign { character: '♯', advance: 500, outlines: &[
        &[(140, -90), (140, 740), (192, 740), (192, -90)],
        &[(308, -40), (308, 790), (360, 790), (360, -40)],
        &[(50, 100), (50, 190), (450, 310), (450, 220)],
        &[(50, 390), (50, 480), (450, 600), (450, 510)],
    ] },
];

/// Those of egui's own font, so that the baselines meet.
const ASCENT: i16 = 932;
const DESCENT: i16 = -189;
const LINE_GAP: i16 = 28;
/// Left, bottom, right and top, around every sign.
const BOUNDS: [i16; 4] = [0, DESCENT, 700, ASCENT];

/// A chord's name with real signs in place of the `#` and `b` that are typed.
pub fn engraved(name: &str) -> String {
    let engrave = |(at, character): (usize, char)| {
        let (before, rest) = name.split_at(at);
        let begins_word = before.is_empty() || before.ends_with([' ', '/', '[']);
        let is_a_word = ["blues", "bebop", "bop"].iter().any(|word| rest.starts_with(word));
        match character {
            '#' => '♯',
            'b' if !is_a_word && (!begins_word || rest[1..].starts_with(['I', 'V', 'i', 'v'])) => {
                '♭'
            }
            other => other,
        }
    };
    name.char_indices().map(engrave).collect()
}

fn words(words: impl IntoIterator<Item = i16>) -> Vec<u8> {
    words.into_iter().flat_map(i16::to_be_bytes).collect()
}

fn glyph(sign: &Sign) -> Vec<u8> {
    const ON_THE_OUTLINE: u8 = 1;
    let points = sign.outlines.concat();
    let ends = sign.outlines.iter().scan(-1, |end, outline| {
        *end += outline.len() as i16;
        Some(*end)
    });
    let steps = |axis: fn(&(i16, i16)) -> i16| {
        words(points.iter().map(axis).scan(0, |last, to| Some(to - std::mem::replace(last, to))))
    };
    let head = words([sign.outlines.len() as i16].into_iter().chain(BOUNDS).chain(ends).chain([0]));
    let mut glyph =
        [head, vec![ON_THE_OUTLINE; points.len()], steps(|it| it.0), steps(|it| it.1)].concat();
    glyph.resize(glyph.len().next_multiple_of(2), 0);
    glyph
}

/// The fewest tables that a font can have. Glyph 0 is the empty one that stands for "missing".
pub fn font() -> Vec<u8> {
    let (glyphs, count) = (SIGNS.each_ref().map(glyph), SIGNS.len() as i16);
    let glyph_ends = glyphs.iter().scan(0, |end, glyph| {
        *end += glyph.len() as i16 / 2;
        Some(*end)
    });
    let unicode_map = [0, 1, 3, 10, 0, 12, 12, 0, 0, 16 + 12 * count, 0, 0, 0, count];
    let characters = SIGNS.iter().zip(1..).flat_map(|(sign, glyph)| {
        let character = sign.character as i16;
        [0, character, 0, character, 0, glyph]
    });
    let version_and_em = [1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000];
    let head = version_and_em.into_iter().chain([0; 8]).chain(BOUNDS).chain([0, 8, 2, 0, 0]);
    let lines = [1, 0, ASCENT, DESCENT, LINE_GAP, BOUNDS[2], 0, 0, BOUNDS[2], 1];
    let tables = [
        (b"cmap", words(unicode_map.into_iter().chain(characters))),
        (b"glyf", glyphs.concat()),
        (b"head", words(head)),
        (b"hhea", words(lines.into_iter().chain([0; 7]).chain([count + 1]))),
        (b"hmtx", words([0, 0].into_iter().chain(SIGNS.iter().flat_map(|it| [it.advance, 0])))),
        (b"loca", words([0, 0].into_iter().chain(glyph_ends))),
        (b"maxp", words([1, 0, count + 1, 64, 8, 0, 0, 1].into_iter().chain([0; 8]))),
    ];
    let (mut directory, mut contents) = (words([1, 0, tables.len() as i16, 64, 2, 48]), Vec::new());
    for (tag, table) in &tables {
        let start = 12 + 16 * tables.len() + contents.len();
        directory.extend(*tag);
        directory.extend(words([0, 0, 0, start as i16, 0, table.len() as i16]));
        contents.extend(table);
        contents.resize(contents.len().next_multiple_of(4), 0);
    }
    [directory, contents].concat()
}
