// What searching and sorting should ignore, written apart from the framework's own table.
import * as fc from "fast-check";

const SPELT = { ß: "ss", æ: "ae", œ: "oe", þ: "th", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" };

export const plain = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/./gu, (letter) => SPELT[letter] ?? letter)
    .normalize("NFC");

const PIECES = [
  ..."aAbeEhostzZiIıİßẞæÆœþøØłŁđéÉåñÑǘệжЖёЁеийσςΣάαἄ日本がか한😀01  _%'\"*+-.\\",
  "e\u0301",
  "o\u0335",
  "the",
  "Inés",
  "Привет",
  "ΟΔΟΣ",
  "Việt",
];

export const randomText = (maxLength) =>
  fc.array(fc.constantFrom(...PIECES), { maxLength, size: "max" }).map((pieces) => pieces.join(""));
