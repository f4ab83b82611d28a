// Who is logged in.

export const session = {
    isAdmin: false,
    hasViewer: false,
    /** Set by the frame: it asks for the password over the view, and is done once that is given. */
    regain: () => Promise.resolve(),
};
