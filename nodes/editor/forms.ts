/** The second bundle, which loads when a form is first opened or the sidebar is first seen. */
export { buildLinkForm } from "./form/link-form";
export { buildNodeForm } from "./form/node-form";
export { watchLinks } from "./sidebar/sidebar";
