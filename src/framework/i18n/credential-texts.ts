/** What the framework says of passwords, two-factor and signing up, in Spanish. */
export const credentialTexts = {
  ":company requires two-factor authentication. Turn it on for your account to continue.":
    ":company exige la verificación en dos pasos. Actívala en tu cuenta para continuar.",
  "Confirm who you are at :url, and send this again.": "Confirma tu identidad en :url y vuelve a enviarlo.",
  "Only invited people can sign up. Follow the link in your invitation, or ask for one.":
    "Solo se puede crear una cuenta con invitación. Sigue el enlace de la tuya, o pide una.",
  "This account is disabled.": "Esta cuenta está desactivada.",
  "This form was sent already. Reloading the page has not done it again.":
    "Este formulario ya se envió. Recargar la página no lo ha repetido.",
  "This is not done yet. Check it, and send it again.": "Esto aún no se ha hecho. Revísalo y vuelve a enviarlo.",
  "This is your only way to sign in. Choose a password first.":
    "Es tu única forma de iniciar sesión. Elige antes una contraseña.",
  "This password is too common. Choose another.": "Esta contraseña es demasiado común. Elige otra.",
  "This view is read-only.": "Esta vista es de solo lectura.",
  "This workspace is suspended.": "Este espacio está suspendido.",
  "This workspace is suspended: :reason": "Este espacio está suspendido: :reason",
  "This would go over a limit of the :plan plan (:what: :limit). Remove some, or an owner can change the plan in Settings.":
    "Esto superaría un límite del plan :plan (:what: :limit). Elimina algo, o un propietario puede cambiar de plan en Ajustes.",
  Files: "Archivos",
  Usage: "Uso",
  "In use": "En uso",
  Limit: "Límite",
  "No limit": "Sin límite",
  "Two-factor is not on.": "La verificación en dos pasos no está activada.",

  // Subjects of the audit trail
  "ownership of": "el rol de propietario de",
  "rule that requires two-factor": "la regla que exige la verificación en dos pasos",
  "workspace's name to": "el nombre del espacio a",
  "Someone else deleted this, so you can't restore it.": "Lo eliminó otra persona, así que no puedes restaurarlo.",
  "You are the only owner of :names. Make someone else an owner first.":
    "Eres el único propietario de :names. Nombra antes a otro propietario.",
};
