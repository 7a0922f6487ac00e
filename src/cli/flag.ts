/** A parameter as the command line, the manual and the launcher page show it. */
export interface Flag {
  parameter: string;
  flag: string;
  description: string;
  isSwitch: boolean;
  repeatable: boolean;
  required: boolean;
  /** What its value looks like: a unit, or the choices. */
  hint?: string;
  choices?: string[];
  defaultText?: string;
}
