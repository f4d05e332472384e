use super::*;

#[test]
fn digits_take_exactly_the_ids_of_their_pattern_and_give_their_value() {
    for (example, alphabet) in
        [("x-0123456789abcdef0.1", "0123456789abcdef"), ("0123456789ABCDEF0-1_", "0123456789ABCDEF")]
    {
        let other = example.replace('0', &alphabet[14..15]).replace(&alphabet[15..], "9");
        let packing = Digits::<u128>::of(&[example.as_bytes(), other.as_bytes()]).unwrap();
        for (place, byte) in (0..example.len()).flat_map(|place| (0..=255).map(move |byte| (place, byte))) {
            let mut id = example.as_bytes().to_vec();
            let is_digit = |byte: &u8| alphabet.as_bytes().contains(byte);
            let before = std::mem::replace(&mut id[place], byte);
            let fits = byte == before || (is_digit(&before) && is_digit(&byte));
            let digits: String = id.iter().filter(|byte| is_digit(byte)).map(|&byte| char::from(byte)).collect();
            let expected = fits.then(|| u128::from_str_radix(&digits, 16).unwrap());
            assert_eq!(packing.pack(KeptId::Text(&id)), expected, "{id:?}");
        }
    }
}
