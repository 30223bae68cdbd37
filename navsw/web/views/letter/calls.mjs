// The routes of the game, among which a class has its own.
import { askFor, posting } from "../../../../assets/api.mjs";
import { languageCode } from "../../../../assets/language.mjs";

const TIMEOUT = 5000; // a phone's connection can hang, and asking again is harmless

export const call = (name, body) => askFor(`api/letter/${name}`, { ...posting({ ...body, language: languageCode() }), timeout: TIMEOUT });

// Asking again would not help with this. It may with another failure, such as any refusal by a proxy.
export const isMalformed = ({ status, isOurs }) => isOurs && status === 400;
