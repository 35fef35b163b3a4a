// jest-each colours only its complaints about a table, which is not worth loading chalk for.
export default { green: String, red: String };
