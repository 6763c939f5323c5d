package angel.drive;

/** The drive's one user. */
record Account(String user, String password) {
    static final String REALM = "Angel";

    Account {
        if (password.isEmpty()) {
            throw new IllegalArgumentException("The drive needs a password.");
        }
    }

    /** Windows may put a domain and a backslash before the name. */
    boolean goesBy(String name) {
        return name.substring(name.lastIndexOf('\\') + 1).equals(user);
    }

    @Override
    public String toString() {
        return user;
    }
}
