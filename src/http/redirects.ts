/** Whether a response's status sends the client on to its `location`. */
export const isRedirect = (status: number): boolean => [301, 302, 303, 307, 308].includes(status);
