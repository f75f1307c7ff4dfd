//! What both sides know beforehand: an alphabet, a sample and a context. And the tables that a text leaves.

use crate::{explain, sample, section};
use presskit::{Chain, Limits, Pipeline};
use presskit_explain::{Explanation, Options};
use std::collections::BTreeMap;

const LZ78_FAMILY: [&str; 7] = ["lz78", "lzw", "lzc", "lzt", "lzmw", "lzap", "lzj"];

fn chain(pipeline: &str) -> Chain {
    pipeline.parse::<Pipeline>().unwrap().chain().unwrap()
}

/// Returns the block, after checking that it decodes, twice over.
fn round_trip(chain: &mut Chain, text: &[u8], what: &str) -> Vec<u8> {
    let mut blocks = [Vec::new(), Vec::new()];
    for block in &mut blocks {
        let mut restored = Vec::new();
        chain.encode_block(text, block).unwrap();
        chain.decode_block(block, text.len(), &mut restored, Limits::default()).unwrap();
        assert!(restored == text, "{what}");
    }
    assert!(blocks[0] == blocks[1], "{what}");
    blocks[0].clone()
}

/// Every stage that a small alphabet concerns, in forms that fill up soon.
fn with_alphabets() -> Vec<String> {
    let models = "ppm ppm:layout=compact,escape=b ppm:exclusion=off,alphabet=used ppm:uniform-zero=on ppm-star \
        ppm-star:form=original ppmz ppmii markov markov:mode=static dmc:memory=64k dmc:start=one";
    let parsers = LZ78_FAMILY.map(|name| format!("{name}:bits=9+plain"));
    let others = "bwt+mtf+zrle+huffman st+mtf1+range mtf-splay+arith symrank+rans symrank:guesses=one+plain \
        huffman-adaptive huffman-context shannon-fano arith:width=6 range";
    let models = models.split(' ').map(|model| format!("{model}+range"));
    models.chain(parsers).chain(others.split(' ').map(String::from)).collect()
}

#[test]
fn every_stage_works_under_any_alphabet_and_refuses_other_bytes() {
    let backwards: Vec<u8> = (0..=255).rev().collect();
    let pairings =
        presskit::registry::pairings().into_iter().map(|pipeline| (pipeline.to_string(), 60));
    for (pipeline, len) in with_alphabets().into_iter().map(|name| (name, 2500)).chain(pairings) {
        for alphabet in [&b"10"[..], b"tc ga", &backwards] {
            let mut chain = chain(&pipeline).with_alphabet(alphabet).unwrap();
            round_trip(&mut chain, &sample(alphabet, len, 1), &pipeline);
        }
        let mut chain = chain(&pipeline).with_alphabet(b"ab").unwrap();
        let error = chain.encode_block(b"abc", &mut Vec::new()).unwrap_err().to_string();
        assert_eq!(error, "'c' is not in the alphabet \"ab\" (at byte 2)");
    }
}

#[test]
fn damage_under_an_alphabet_gives_an_error_or_symbols_of_it() {
    for pipeline in with_alphabets() {
        let mut chain = chain(&pipeline).with_alphabet(b"abc").unwrap();
        let block = round_trip(&mut chain, &sample(b"abc", 60, 2), &pipeline);
        for at in 0..block.len() {
            let (mut damaged, mut text) = (block.clone(), Vec::new());
            damaged[at] ^= 0x5b;
            _ = chain.decode_block(&damaged, 60, &mut text, Limits::default());
            assert!(text.iter().all(|byte| b"abc".contains(byte)), "{pipeline}");
        }
    }
}

#[test]
fn no_note_shows_a_place_instead_of_its_symbol() {
    for pipeline in with_alphabets() {
        for decode in [false, true] {
            let options = Options::default().alphabet(b"xyz").decode(decode);
            let text = explain(&pipeline, b"zzyxzzyxzzyy", &options).text();
            assert!(!text.contains("\\x0"), "{text}");
        }
    }
}

#[test]
fn an_alphabet_that_is_wrong_or_of_no_use_is_refused() {
    let cases = [
        ("mtf+plain", "aba", "has 'a' twice"),
        ("mtf+plain", "a", "from 2 to 256"),
        ("bwt+lzss+plain", "ab", "`lzss` has no alphabet"),
    ];
    for (pipeline, alphabet, cause) in cases {
        let options = Options::default().alphabet(alphabet.as_bytes());
        let error = Explanation::new(&pipeline.parse().unwrap(), b"a", &options).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_order_of_the_alphabet_is_the_order_of_sorting() {
    let text = explain("bwt+plain", b"banana", &Options::default().alphabet(b"nba")).text();
    assert!(text.contains("the last column: \"aaabnn\"") && text.contains("original: 2"), "{text}");
}

#[test]
fn a_primed_parser_knows_the_sample_whatever_its_length() {
    let text = sample(b"abcd", 1500, 3);
    let parsers = LZ78_FAMILY.map(|name| format!("{name}:bits=9+plain"));
    for pipeline in parsers.iter().map(String::as_str).chain(["symrank:window=256+range"]) {
        for cut in (1..12).chain([300, 1400]) {
            let mut primed = chain(pipeline);
            primed.prime(&text[..cut]).unwrap();
            round_trip(&mut primed, &text[cut..cut + 100], pipeline);
        }
        let mut primed = chain(pipeline);
        primed.prime(&text[..60]).unwrap();
        let sizes = [primed, chain(pipeline)]
            .map(|mut chain| round_trip(&mut chain, &text[..60], pipeline).len());
        assert!(sizes[0] < sizes[1], "{pipeline}: {sizes:?}");
    }
}

/// The lines of the table of each context of up to `order` bytes, when all count every byte of the `texts`. Each
/// text follows a context that is not counted.
fn counted(texts: &[(&[u8], &[u8])], order: usize) -> Vec<String> {
    let mut rows = BTreeMap::<_, Vec<(char, u32)>>::new();
    for (context, text) in texts {
        let whole = String::from_utf8([*context, *text].concat()).unwrap();
        for (at, symbol) in whole.char_indices().skip(context.len()) {
            for len in 0..=order.min(at) {
                let row = rows.entry((len, whole[at - len..at].to_owned())).or_default();
                match row.iter_mut().find(|(other, _)| *other == symbol) {
                    Some((_, count)) => *count += 1,
                    None => row.push((symbol, 1)),
                }
            }
        }
    }
    let line = |((_, context), row): ((usize, String), Vec<(char, u32)>)| {
        let counts: Vec<_> =
            row.iter().map(|(symbol, count)| format!("'{symbol}' {count}")).collect();
        format!("  after \"{context}\": {}", counts.join(", "))
    };
    rows.into_iter().map(line).collect()
}

fn table(pipeline: &str, text: &[u8], options: Options) -> Vec<String> {
    let text = explain(pipeline, text, &options.tables(true)).text();
    section(&text, "tables")
        .lines()
        .filter(|line| line.contains("after"))
        .map(String::from)
        .collect()
}

#[test]
fn the_tables_of_ppm_have_every_context_with_its_counts() {
    for (seed, escape) in (0..).zip(["a", "b", "c", "d", "x"]) {
        let (prime, text) = (sample(b"abcd", 40, seed), sample(b"abcde", 900, seed + 9));
        let pipeline = |layout| {
            format!("ppm:order=3,update-exclusion=off,escape={escape},layout={layout}+range")
        };
        for layout in ["linked", "compact"] {
            let whole = [&prime[..], &text].concat();
            let found = table(&pipeline(layout), &text, Options::default().prime(&prime));
            assert_eq!(found, counted(&[(b"", &whole)], 3), "{layout}");

            for context in [&b""[..], b"e", b"xedc"] {
                let options = Options::default().prime(&prime).context(context).decode(true);
                let found = table(&pipeline(layout), &text, options);
                assert_eq!(found, counted(&[(b"", &prime), (context, &text)], 3), "{layout}");
            }
        }
    }
}

#[test]
fn the_tables_of_ppm_star_go_on_until_a_context_is_unique() {
    let found = table("ppm-star:form=original+range", b"abracadabra!", Options::default());
    let all = counted(&[(b"", b"abracadabra!")], 12);
    assert!(found.iter().all(|line| all.contains(line)), "{found:#?}");
    assert!(found.contains(&"  after \"abra\": 'c' 1, '!' 1".into()) && found.len() < all.len());
}

#[test]
fn a_pipeline_with_no_tables_or_no_context_says_so() {
    let pipeline = "bwt+huffman".parse().unwrap();
    let error = |options| Explanation::new(&pipeline, b"ab", &options).unwrap_err().to_string();
    assert!(error(Options::default().tables(true)).contains("no stage has tables"));
    assert!(error(Options::default().context(b"a")).contains("start in a given context"));
}
