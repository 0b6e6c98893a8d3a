/** The fields with which every Alpha node names its signs. */
import { field, matching } from "../../schema/fields";

export const ADDRESSING = {
  address: field(
    matching(
      /^[\dA-Fa-f?]{1,2}(, ?[\dA-Fa-f?]{1,2}){0,31}$/,
      'two hex digits such as "01", with ? as a wildcard, or several with commas',
    ).default("00"),
    "Which signs: `00` is all of them, `1?` is 10 to 1F, and commas list several.",
  ),
  typeCode: field(
    matching(
      /^[!-+\--/1-~](, ?[!-+\--/1-~]){0,31}$/,
      'one character such as "Z", or one for each address with commas',
    ).default("Z"),
    "Which kinds of sign: `Z` is all of them.",
  ),
};
