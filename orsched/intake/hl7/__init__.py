"""HL7 v2 SIU: from bytes to messages, to what each says of a case, to a table; and the replies."""
