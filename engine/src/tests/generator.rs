//! Turns arbitrary bytes into a search that is likely to be hard: a periodic needle, in a haystack made of its own
//! pieces. The property tests and the fuzz targets share it.

/// Draws choices from the bytes given, and then zeros.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        let high = if bound > 256 { self.byte() } else { 0 };
        usize::from(u16::from_be_bytes([high, self.byte()])) % bound.max(1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A length below one of `bounds`, so that short ones are as likely as long ones.
    pub fn len(&mut self, bounds: &[usize]) -> usize {
        let bound = self.pick(bounds);
        self.below(bound)
    }

    fn letters(&mut self, alphabet: &[u8], len: usize) -> Vec<u8> {
        let mut state = self.below(1 << 16) as u32;
        let next = |_| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            alphabet[(state >> 16) as usize % alphabet.len()]
        };
        (0..len).map(next).collect()
    }

    fn change_one(&mut self, text: &mut [u8], alphabet: &[u8]) {
        if !text.is_empty() {
            text[self.below(text.len())] = self.pick(alphabet);
        }
    }

    pub fn chunk_lens(&mut self) -> Vec<usize> {
        let mut lens: Vec<_> = (0..self.below(4)).map(|_| self.len(&[4, 20, 140, 1500, 9000])).collect();
        lens.push(1 + self.len(&[2, 70, 300, 5000, 60_000]));
        lens
    }

    /// A haystack and a needle. No piece of the haystack is longer than `scale`, or than the needle.
    pub fn search(&mut self, scale: usize) -> (Vec<u8>, Vec<u8>) {
        let every_byte: Vec<u8> = (0..=u8::MAX).collect();
        let alphabets: [&[u8]; 7] =
            [b"ab", b"aAbB", b"acgt", b"\0\xff", b"@`[{zZ\xc1\xe1", b"the quick brown", &every_byte];
        let alphabet = self.pick(&alphabets);

        // Repeating a word, and then the result, gives periods within periods.
        let needle_len = self.len(&[6, 20, 70, 140, 600, 4000]);
        let word_len = 1 + self.len(&[1, 3, 8, 40, 4000]);
        let word = self.letters(alphabet, word_len);
        let mut needle = word.clone();
        for _ in 0..self.below(4) {
            needle = needle.iter().copied().cycle().take(needle.len() + self.below(3 * needle.len())).collect();
            self.change_one(&mut needle, alphabet);
            needle.truncate(needle_len.max(1));
        }
        needle = needle.iter().copied().cycle().take(needle_len).collect();
        for _ in 0..self.below(3) {
            self.change_one(&mut needle, alphabet);
        }

        let mut haystack = Vec::new();
        for _ in 0..self.below(14) {
            let (len, cut) = (self.len(&[8, 200, scale]), self.below(needle.len() + 1));
            let mut near_copy = needle.clone();
            self.change_one(&mut near_copy, alphabet);
            match self.below(11) {
                0 => haystack.extend(&needle),
                1 => haystack.extend(needle.to_ascii_uppercase()),
                2 => haystack.extend(&needle[..cut]),
                3 => haystack.extend(&needle[cut..]),
                4 => haystack.extend(&near_copy),
                5 => haystack.extend(near_copy.iter().cycle().take(len)),
                6 => haystack.extend(needle[..cut].iter().cycle().take(len)),
                7 => haystack.extend(needle[cut..].iter().cycle().take(len)),
                8 => haystack.extend(word.iter().cycle().take(len)),
                9 => haystack.extend(self.letters(b"-", len)),
                _ => haystack.extend(self.letters(alphabet, len)),
            }
        }
        (haystack, needle)
    }
}
