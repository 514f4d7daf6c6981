//! CRC-32, as in gzip, which is the same in every release and on every machine.

use std::io::{self, Read};

use flate2::{Crc, CrcWriter};

pub(in crate::simulation) fn of_text(text: &str) -> u32 {
    let mut sum = Crc::new();
    sum.update(text.as_bytes());
    sum.sum()
}

pub(in crate::simulation) fn of_stream(mut stream: impl Read) -> io::Result<u32> {
    let mut sum = CrcWriter::new(io::sink());
    io::copy(&mut stream, &mut sum)?;
    Ok(sum.crc().sum())
}

/// Of the little-endian bytes. All NaNs count as one, since a file does not keep them apart.
pub(super) fn of_numbers(values: impl IntoIterator<Item = f64>) -> u32 {
    const BATCH: usize = 1024;
    let mut bytes = values
        .into_iter()
        .map(|value| if value.is_nan() { u64::MAX } else { value.to_bits() }.to_le_bytes());
    let (mut sum, mut batch) = (Crc::new(), Vec::with_capacity(BATCH));
    loop {
        batch.clear();
        batch.extend(bytes.by_ref().take(BATCH));
        if batch.is_empty() {
            return sum.sum();
        }
        sum.update(batch.as_flattened());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_the_standard_ones() {
        const CHECK_VALUE: u32 = 0xCBF4_3926;
        assert_eq!(of_text("123456789"), CHECK_VALUE);
        assert_eq!(of_stream(&b"123456789"[..]).unwrap(), CHECK_VALUE);
        let number = f64::from_le_bytes(*b"12345678");
        assert_eq!(of_numbers([number; 1500]), of_text(&"12345678".repeat(1500)));
    }
}
