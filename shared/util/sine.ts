/** amplitude · sin(2π · frequencyHz · t + phaseRad) */
export interface Sine {
  frequencyHz: number;
  amplitude: number;
  phaseRad: number;
}
