      FUNCTION RECIP(X)
      RECIP = 1./X
      RETURN
      END
