# Leaves out what every object has, and what the compiler writes for a record.
apiRules:
  - exclude:
      uidRegex: ^System\.Object\.
      type: Member
  - exclude:
      hasAttribute:
        uid: System.Runtime.CompilerServices.CompilerGeneratedAttribute
      type: Member
