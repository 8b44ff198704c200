export interface MenuItem {
  label: string;
  keys?: string;
  title?: string;
  action(): unknown;
}
