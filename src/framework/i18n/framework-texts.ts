import { businessTexts } from "./business-texts.ts";
import { credentialTexts } from "./credential-texts.ts";
import { fieldTexts } from "./field-texts.ts";
import { figureTexts } from "./figure-texts.ts";
import { formTexts } from "./form-texts.ts";
import { recordTexts } from "./record-texts.ts";
import { sheetTexts } from "./sheet-texts.ts";

const es = {
  ...credentialTexts,
  ...formTexts,
  ...sheetTexts,
  ...fieldTexts,
  ...recordTexts,
  ...figureTexts,
  ...businessTexts,

  // Validation
  "Choose at least :count.": "Elige al menos :count.",
  "Choose at most :count.": "Elige como máximo :count.",
  "Choose one of: :choices.": "Elige una de estas opciones: :choices.",
  "Choose one that exists.": "Elige uno que exista.",
  "Choose yes or no.": "Elige sí o no.",
  "Enter 0 or more.": "Escribe 0 o más.",
  "Enter :limit or less.": "Escribe :limit o menos.",
  "Enter :limit or more.": "Escribe :limit o más.",
  "Enter the :field.": "Rellena este campo.",
  "Enter a :field.": "Rellena este campo.",
  "Enter a date such as 2030-01-31.": "Escribe una fecha como 2030-01-31.",
  "Enter a date and time such as 2030-01-31T10:00.": "Escribe una fecha y hora como 2030-01-31T10:00.",
  "Enter a date.": "Escribe una fecha.",
  "Enter a later date.": "Escribe una fecha posterior.",
  "Enter a number such as 12.50.": "Escribe un número como 12.50.",
  "Enter a number.": "Escribe un número.",
  "Enter a web address such as https://example.com.": "Escribe una dirección web como https://example.com.",
  "Enter a whole number.": "Escribe un número entero.",
  "Enter an :field.": "Rellena este campo.",
  "Enter an earlier date.": "Escribe una fecha anterior.",
  "Enter an email address such as name@example.com.": "Escribe un correo como nombre@example.com.",
  "Enter less than :limit.": "Escribe menos de :limit.",
  "Enter more than :limit.": "Escribe más de :limit.",
  "Enter text.": "Escribe un texto.",
  "Leave out: :fields.": "Omite: :fields.",
  "Search for something shorter.": "Busca algo más corto.",
  "Send a list.": "Envía una lista.",
  "Send an object with named fields.": "Envía un objeto con campos.",
  "This is already taken.": "Ya está en uso.",
  "This is not in the expected format.": "No tiene el formato esperado.",
  "This is not valid.": "No es válido.",
  "This number is too large.": "Este número es demasiado grande.",
  "Use a single line of plain text.": "Usa una sola línea de texto.",
  "Use at least :count characters.": "Usa al menos :count caracteres.",
  "Use at most :count characters.": "Usa como máximo :count caracteres.",
  "Use at most :count decimal places.": "Usa como máximo :count decimales.",
  "Validation failed": "Los datos no son válidos",

  // Errors
  "Bad Request": "Solicitud incorrecta",
  Conflict: "Conflicto",
  Forbidden: "Prohibido",
  "Internal Server Error": "Error interno",
  "Method Not Allowed": "Método no permitido",
  "Not Found": "No encontrado",
  "Payload Too Large": "Demasiado grande",
  "Service Unavailable": "Servicio no disponible",
  "Too Many Requests": "Demasiadas solicitudes",
  Unauthorized: "No autorizado",
  "Unprocessable Entity": "Datos no válidos",
  "Unsupported Media Type": "Tipo no admitido",
  "A record with these values already exists.": "Ya existe un registro con estos valores.",
  "Send the body as :types.": "Envía el contenido como :types.",
  "Sign in to continue.": "Inicia sesión para continuar.",
  "Something went wrong on our side.": "Algo ha fallado por nuestra parte.",
  "The request is too large. The limit is :limit bytes.":
    "La solicitud es demasiado grande. El límite es de :limit bytes.",
  "The service is unavailable for a moment. Try again shortly.":
    "El servicio no está disponible. Vuelve a intentarlo en un momento.",
  "There is nothing at this address.": "No hay nada en esta dirección.",
  "This address accepts only :allow.": "Esta dirección solo acepta :allow.",
  "This conflicts with something that already exists.": "Entra en conflicto con algo que ya existe.",
  "This form has expired. Go back, reload the page and try again.":
    "El formulario ha caducado. Vuelve, recarga la página e inténtalo de nuevo.",
  "Too many attempts. Try again in 1 second.": "Demasiados intentos. Vuelve a intentarlo en 1 segundo.",
  "Too many attempts. Try again in :count seconds.": "Demasiados intentos. Vuelve a intentarlo en :count segundos.",
  "You are not allowed to do this.": "No tienes permiso para hacer esto.",
  "You were signed out, so that change was not saved.": "Tu sesión se había cerrado, así que el cambio no se guardó.",

  "Your password was changed meanwhile. Sign in again.":
    "Tu contraseña ha cambiado mientras tanto. Vuelve a iniciar sesión.",

  // Files
  "An .xlsx file holds at most :rows rows and :columns columns. Export CSV instead.":
    "Un archivo .xlsx admite como máximo :rows filas y :columns columnas. Expórtalo como CSV.",
  ":name is of the type :type. Send one of: :types.": ":name es del tipo :type. Envía uno de estos: :types.",
  ":name is too large. The limit is :count bytes.": ":name es demasiado grande. El límite es de :count bytes.",
  "This upload was interrupted as it ended. If the file isn't there, send it again.":
    "La subida se interrumpió al terminar. Si el archivo no está, vuelve a enviarlo.",
  "You can have :count unfinished uploads.": "Puedes tener :count subidas sin terminar.",
  "The request took more than :limit ms to arrive.": "La solicitud tardó más de :limit ms en llegar.",
  "Request Timeout": "Tiempo agotado",
  Gone: "Ya no está disponible",
  "The image has more than :count pixels.": "La imagen tiene más de :count píxeles.",
  "This is not an image that can be read.": "No se puede leer esta imagen.",
  "This link has expired.": "Este enlace ha caducado.",
  "This link is not valid.": "Este enlace no es válido.",
  "Too many files. The limit is :count.": "Demasiados archivos. El límite es :count.",

  // Workspaces
  "A workspace can have :count API keys.": "Un espacio puede tener :count claves de API.",
  "A workspace can have :count open invitations.": "Un espacio puede tener :count invitaciones pendientes.",
  "A workspace needs an owner. Make someone else an owner first.":
    "Un espacio necesita un propietario. Nombra antes a otra persona.",
  "Choose at least one, and only what you may do yourself.": "Elige al menos uno, y solo lo que tú puedes hacer.",
  "Create and revoke API keys": "Crear y revocar claves de API",
  "Invite and remove members, and change their roles": "Invitar y quitar miembros, y cambiar sus roles",
  "Rename the workspace": "Cambiar el nombre del espacio",
  "This person is a member already.": "Esta persona ya es miembro.",
  "You can't give or take away more than you have yourself.": "No puedes dar ni quitar más de lo que tú tienes.",
  "You own this workspace already. Choose another member.": "Este espacio ya es tuyo. Elige a otro miembro.",
};

/** What the framework says to visitors. An app's catalogue may replace any of it, and a new language supplies it. */
export const frameworkCatalogues = { es };
