/** The Spanish of what billing, webhooks, the operator's powers and archives say. */
export const businessTexts = {
  // Billing
  "There is no subscription to manage. You can subscribe again.":
    "No hay ninguna suscripción que gestionar. Puedes volver a suscribirte.",
  "This plan can't be bought for that period.": "Este plan no se puede contratar por ese periodo.",
  "This would go over a limit of the :plan plan (:what: :limit). Remove some, or contact us to change the plan.":
    "Esto superaría un límite del plan :plan (:what: :limit). Elimina algo, o contacta con nosotros para cambiar de plan.",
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
  ":company requires two-factor authentication, of operators too. Turn it on for your account first.":
    ":company exige la verificación en dos pasos, también a los operadores. Actívala antes en tu cuenta.",
  "You can't disable your own account.": "No puedes desactivar tu propia cuenta.",
  "Your read-only view has ended, since your own access has changed.":
    "Tu vista en solo lectura ha terminado, porque tu propio acceso ha cambiado.",
  "Your read-only view has ended: its time is up, or the member has left.":
    "Tu vista en solo lectura ha terminado: se acabó su tiempo, o el miembro se ha ido.",
  "operator's read-only view as": "la vista de operador, en solo lectura, como",
  "suspension of the workspace": "la suspensión del espacio",

  // Privacy
  "export of the workspace": "la exportación del espacio",
};
