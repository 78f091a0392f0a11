// What a button of a consent dialog does, by its label, in English, French, Spanish, Italian and German.
// A label counts only if every one of its words is listed here. So "Reject and subscribe" or "Accept for €1" is never an answer.

/** @typedef {"refuse" | "accept" | "save" | "settings"} Meaning */

/** @param {string} list */
const setOf = (list) => new Set(list.trim().split(/\s+/));

const REFUSE = setOf(`
  reject decline refuse deny disagree disallow disable deactivate object
  refuser refusez rejeter decliner interdire desactiver
  rechazar rechazo rechaza denegar descartar declinar desactivar deshabilitar
  rifiuta rifiuto rifiutare nega disattiva disabilita
  ablehnen lehne verweigern verbieten widersprechen deaktivieren`);

const ACCEPT = setOf(`
  accept accepting agree agreeing allow consent enable ok okay got understand understood fine
  accepter accepte acceptez autoriser accord bon compris
  aceptar acepto acepta permitir acuerdo entendido consentir vale bien
  accetta accetto accettare acconsento consenti accordo bene capito
  akzeptieren akzeptiere zustimmen stimme annehmen erlauben zulassen einverstanden verstanden einwilligen`);

const NOT = setOf("no not dont without non ne n pas sans sin senza nein nicht ohne");

const NECESSARY = setOf(`
  necessary essential essentials required functional technical
  necessaire necessaires essentiels requis obligatoires techniques
  necesarias necesarios necesario esenciales tecnicas
  necessari essenziali tecnici
  notwendige notwendigen notwendiges erforderliche erforderlichen essenzielle essenziellen essentielle essentiellen`);

const SAVE = setOf(`
  save confirm submit selected selection
  enregistrer sauvegarder confirmer valider selectionnes
  guardar confirmar seleccion seleccionadas seleccionados
  salva salvare conferma selezione selezionati
  speichern bestatigen auswahl ausgewahlte`);

const SETTINGS = setOf(`
  manage customize customise settings preferences options choose choices configure
  gerer personnaliser parametres parametrer configurer choisir choix
  gestionar personalizar configurar configuracion ajustes preferencias opciones elegir administrar
  gestisci personalizza impostazioni preferenze opzioni scegliere scelte configura configurare
  einstellungen anpassen verwalten optionen konfigurieren wahlen auswahlen`);

const ONLY = setOf("only just strictly uniquement seulement strictement solo solamente estrictamente strettamente nur");

const OPTIONAL = setOf("optional additional optionnels opcionales recommended tracking");

const FILLERS = setOf(`
  technically i all cookie cookies and close continue proceed the my to use do it yes that s is me let more current thanks
  thank you site website with privacy exit
  je j ai tout tous toutes les le la l et fermer continuer mes c est d oui merci laissez moi plus utiliser
  todo todas todos las los y cerrar continuar seguir mis de si gracias estoy esta usar dejame quiero mas
  cosi lasciatemi tutto tutti tutte e chiudi continua prosegui va ho mie gli usa lasciami fammi piu grazie sono
  ich alle alles allen und schliessen weiter fortfahren ab zu das ist ja meine die lassen sie mich mehr danke verwenden technisch mit`);

const KNOWN = [REFUSE, ACCEPT, NOT, NECESSARY, SAVE, SETTINGS, ONLY, OPTIONAL, FILLERS];

/** Lower case, without accents. @param {string} text */
export const plain = (text) => text.toLowerCase().replace(/ß/g, "ss").normalize("NFD").replace(/\p{M}/gu, "");

/** @param {string} label @returns {Meaning | null} */
export function meaningOf(label) {
  const words = plain(label)
    .replace(/n['’]t\b/g, " not")
    .match(/[\p{L}\p{N}\p{Sc}]+/gu);
  if (!words || !words.every((word) => KNOWN.some((list) => list.has(word)))) {
    return null;
  }

  /** @param {Set<string>} list */
  const has = (list) => words.some((word) => list.has(word));
  if (has(REFUSE)) {
    // "Reject non-essential" refuses, and "Do not reject" does not.
    return has(NOT) && !has(NECESSARY) ? null : "refuse";
  }
  if (has(NECESSARY)) {
    // "Accept necessary and optional cookies" is no refusal.
    return has(NOT) || has(SETTINGS) || has(OPTIONAL) ? null : "refuse";
  }
  if (has(NOT)) {
    return has(ACCEPT) || words.some((word) => /^(cookies|thanks?|merci|gracias|grazie|danke)$/.test(word)) ? "refuse" : null;
  }
  if (has(SAVE)) {
    return "save";
  }
  if (has(SETTINGS)) {
    // "Accept recommended settings" is neither a look at the settings nor a plain yes.
    return has(ACCEPT) && !words.includes("consent") ? null : "settings";
  }
  return has(ACCEPT) ? "accept" : null;
}
