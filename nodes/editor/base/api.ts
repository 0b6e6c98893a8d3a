/** Calls an admin route. jQuery adds the editor's access token, provided that the address is relative. */
export function call<T>(method: "GET" | "POST" | "DELETE", path: string, body?: object): Promise<T> {
  return new Promise((resolve, reject) => {
    void $.ajax({
      url: `placard/${path}`,
      method,
      contentType: "application/json",
      data: body && JSON.stringify(body),
      timeout: 40_000,
      success: (answer: T) => {
        resolve(answer);
      },
      error: (response) => {
        reject(new Error((response.responseJSON as { message?: string } | undefined)?.message ?? response.statusText));
      },
    });
  });
}

export const linkPath = (id: string, rest: string): string => `links/${encodeURIComponent(id)}/${rest}`;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Whether the user can see this element now. What they cannot see asks nothing of the runtime. */
export function isShowing(element: JQuery): boolean {
  const { top, bottom, width } = element[0].getBoundingClientRect();
  const isFolded = element.closest("details:not([open])").length > 0;
  return !document.hidden && !isFolded && width > 20 && bottom >= 0 && top <= window.innerHeight;
}

export const mayWrite = (): boolean => RED.user.hasPermission("placard.write");

export const RESOURCES = "resources/@placard/node-red-placard";
