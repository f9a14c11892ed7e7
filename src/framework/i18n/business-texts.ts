/** The Spanish of what billing, webhooks, the operator's powers and archives say. */
export const businessTexts = {
  // Billing
  "This workspace has a subscription already.": "Este espacio ya tiene una suscripción.",
  "This workspace has never subscribed.": "Este espacio nunca se ha suscrito.",

  // Webhooks
  "A workspace can have :count endpoints.": "Un espacio puede tener :count destinos.",
  "Choose among: :names.": "Elige entre: :names.",
  "Enter an address that starts with https://.": "Escribe una dirección que empiece por https://.",
  "Not sent: the endpoint is off, or may no longer read this.":
    "No se envió: el destino está desactivado, o ya no puede leer esto.",
  "Turn the endpoint on first.": "Activa antes el destino.",
  "Use an address on the public Internet.": "Usa una dirección de la Internet pública.",

  // Operator
  "Operators need two-factor authentication. Turn it on for your account.":
    "Los operadores necesitan la verificación en dos pasos. Actívala en tu cuenta.",
  "operator's read-only view as": "la vista de operador, en solo lectura, como",
  "suspension of the workspace": "la suspensión del espacio",

  // Privacy
  "export of the workspace": "la exportación del espacio",
};
