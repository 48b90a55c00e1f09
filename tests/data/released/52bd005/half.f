      FUNCTION HALF(X)
      HALF = X/2.
      RETURN
      END
